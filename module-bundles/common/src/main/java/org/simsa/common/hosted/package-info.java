/** What the shipped modules share. Each carries a private copy, so that each can be replaced alone. */
@NullMarked
package org.simsa.common.hosted;

import org.jspecify.annotations.NullMarked;
