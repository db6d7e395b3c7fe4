/** The built-in d-norm generators and their stable tail dependence functions. */
module org.archimax.stdf {
    requires org.archimax.api;
    requires org.archimax.numerics;
    requires org.apache.commons.numbers.gamma;

    provides org.archimax.api.DNormFamily with
            org.archimax.stdf.Independence,
            org.archimax.stdf.Comonotone,
            org.archimax.stdf.Logistic,
            org.archimax.stdf.NegativeLogistic,
            org.archimax.stdf.HuslerReiss,
            org.archimax.stdf.ExtremalT,
            org.archimax.stdf.Schlather;
}
