/** Makes several servers act as one. */
@NullMarked
package org.simsa.cluster;

import org.jspecify.annotations.NullMarked;
