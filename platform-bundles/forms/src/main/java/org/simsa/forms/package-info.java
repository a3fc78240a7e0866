/** Symple's forms, for a module that answers them. Start at {@link org.simsa.forms.Form}. */
@Export
@Version("1.0.0")
@NullMarked
package org.simsa.forms;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
