/**
 * What a scan, copy, move, sync or delete decides, once for both back ends. A back end only carries
 * out what a job has allowed.
 */
package dev.nulpad.internal.jobs;
