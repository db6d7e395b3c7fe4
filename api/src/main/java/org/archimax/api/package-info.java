/**
 * The service provider interfaces: {@link org.archimax.api.ArchimedeanFamily}, {@link org.archimax.api.FrailtySampler}
 * and {@link org.archimax.api.DNormFamily}.
 *
 * <p>A variable of a model is U = ψ(E / V): a generator ψ, a frailty V, and one entry E of an extreme-value vector with
 * Exp(1) margins. Everything that a plugin returns must be immutable and thread-safe, and must take all its randomness
 * from the random stream that it is handed. Optional capabilities are sub-interfaces and default methods.
 *
 * <p>Array forms work on the first {@code n} entries of their arguments, which may be longer. They leave their inputs
 * as they are, unless the output is the same array. A {@code double[][]} holds one column for each variable or order.
 */
@NullMarked
package org.archimax.api;

import org.jspecify.annotations.NullMarked;
