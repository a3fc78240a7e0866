/** The students of a class and the lives of their projects. */
@NullMarked
package org.simsa.classroom.students;

import org.jspecify.annotations.NullMarked;
