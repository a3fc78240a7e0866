/** Installs, starts and uninstalls bundles beside one another, and explains those that do not start. */
@NullMarked
package org.simsa.deploy.runtime;

import org.jspecify.annotations.NullMarked;
