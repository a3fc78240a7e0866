/** What can be kept of each class, the JDK's and a module's own, and how an older form of a class fits a newer. */
@NullMarked
package org.simsa.core.state.types;

import org.jspecify.annotations.NullMarked;
