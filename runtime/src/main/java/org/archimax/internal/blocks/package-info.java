/**
 * The law of one block's vector E. {@link org.archimax.internal.blocks.BlockLaw} draws it, evaluates it and conditions
 * it, whether or not the block is max-stable.
 */
@NullMarked
package org.archimax.internal.blocks;

import org.jspecify.annotations.NullMarked;
