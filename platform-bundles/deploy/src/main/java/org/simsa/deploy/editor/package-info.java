/** Keeps the files with which VS Code, IntelliJ and Eclipse open a home as a Java project. */
@NullMarked
package org.simsa.deploy.editor;

import org.jspecify.annotations.NullMarked;
