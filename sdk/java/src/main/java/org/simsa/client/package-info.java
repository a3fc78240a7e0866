/** The Java client library, which needs only the JDK. Start at {@link org.simsa.client.Endpoint}. */
@NullMarked
package org.simsa.client;

import org.jspecify.annotations.NullMarked;
