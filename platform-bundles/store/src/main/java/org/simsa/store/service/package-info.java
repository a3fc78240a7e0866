/** The store's place in the server: its services and console commands. */
@NullMarked
package org.simsa.store.service;

import org.jspecify.annotations.NullMarked;
