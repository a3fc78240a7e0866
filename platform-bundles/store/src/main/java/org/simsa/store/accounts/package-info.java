/** Accounts: their hashes, their rows, and the throttle on guessing. */
@NullMarked
package org.simsa.store.accounts;

import org.jspecify.annotations.NullMarked;
