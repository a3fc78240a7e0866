/** The child JVM that hosts one student's pushed projects. */
@NullMarked
package org.simsa.runner.student;

import org.jspecify.annotations.NullMarked;
