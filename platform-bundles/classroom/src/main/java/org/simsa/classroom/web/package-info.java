/** The HTTP API of a class. */
@NullMarked
package org.simsa.classroom.web;

import org.jspecify.annotations.NullMarked;
