/** Turns a file from the deploy folder into a checked bundle in a private place. Nothing here runs the file's code. */
@NullMarked
package org.simsa.deploy.artifact;

import org.jspecify.annotations.NullMarked;
