/** Who is connected anywhere in the cluster, and where each module runs. Read on the router thread alone. */
@NullMarked
package org.simsa.cluster.directory;

import org.jspecify.annotations.NullMarked;
