/** The values that cross between the jobs and a back end: attributes, scans and layouts. */
package dev.nulpad.internal.model;
