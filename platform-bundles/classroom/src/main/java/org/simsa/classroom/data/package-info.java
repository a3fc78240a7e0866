/** What a class keeps in the database: its students, and their projects, stores and logs. */
@NullMarked
package org.simsa.classroom.data;

import org.jspecify.annotations.NullMarked;
