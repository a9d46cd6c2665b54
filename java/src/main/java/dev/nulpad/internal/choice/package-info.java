/** The one place that knows both back ends. Not API. */
package dev.nulpad.internal.choice;
