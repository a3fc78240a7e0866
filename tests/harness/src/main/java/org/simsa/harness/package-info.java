/** Drives the built distribution from outside, as its users do. For end-to-end tests and benchmarks. */
@NullMarked
package org.simsa.harness;

import org.jspecify.annotations.NullMarked;
