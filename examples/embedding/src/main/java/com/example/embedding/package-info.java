/** An application that embeds the runtime. */
@NullMarked
package com.example.embedding;

import org.jspecify.annotations.NullMarked;
