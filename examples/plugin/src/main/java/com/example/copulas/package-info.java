/** Families from the toolkit and from the interfaces alone, and a margin. */
@NullMarked
package com.example.copulas;

import org.jspecify.annotations.NullMarked;
