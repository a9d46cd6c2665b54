/** Single calls through java.nio, made to follow the system calls' own rules. */
package dev.nulpad.internal.nio.sys;
