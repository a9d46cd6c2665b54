/** Goes through a tree depth first, with few open directories and within one mount. */
package dev.nulpad.internal.nio.tree;
