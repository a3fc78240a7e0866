/** What a server and its child JVMs say to each other over the child's standard input and output. */
@NullMarked
package org.simsa.common.child;

import org.jspecify.annotations.NullMarked;
