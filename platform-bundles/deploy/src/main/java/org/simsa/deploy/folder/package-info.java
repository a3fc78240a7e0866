/** Watches the deploy folder and decides what should run. One thread decides; slow work is done on others. */
@NullMarked
package org.simsa.deploy.folder;

import org.jspecify.annotations.NullMarked;
