/** Text as people save and type it: encodings, numbers and near misses. Model files and tables share it. */
@NullMarked
package org.archimax.internal.text;

import org.jspecify.annotations.NullMarked;
