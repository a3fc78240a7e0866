/** What a class keeps in the home folder, and the files that teachers and students send. */
@NullMarked
package org.simsa.classroom.files;

import org.jspecify.annotations.NullMarked;
