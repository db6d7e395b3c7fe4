/** An Archimedean family with its frailty, and a d-norm family. */
@NullMarked
package com.example.copulas;

import org.jspecify.annotations.NullMarked;
