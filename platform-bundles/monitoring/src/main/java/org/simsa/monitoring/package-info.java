/** The pages that a load balancer and Prometheus read. */
@NullMarked
package org.simsa.monitoring;

import org.jspecify.annotations.NullMarked;
