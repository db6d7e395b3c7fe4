/** The built-in d-norm generators and their stable tail dependence functions. */
module org.archimax.stdf {
    requires static org.jspecify;
    requires org.archimax.api;
    requires org.archimax.numerics;
    requires org.archimax.toolkit;
    requires org.apache.commons.numbers.gamma;

    provides org.archimax.api.DNormFamily with
            org.archimax.stdf.Independence,
            org.archimax.stdf.Comonotone,
            org.archimax.stdf.Logistic,
            org.archimax.stdf.NegativeLogistic,
            org.archimax.stdf.HuslerReiss,
            org.archimax.stdf.ExtremalT,
            org.archimax.stdf.Schlather,
            org.archimax.stdf.AsymmetricLogistic,
            org.archimax.stdf.MaxLinear,
            org.archimax.stdf.Dirichlet,
            org.archimax.stdf.Gaussian,
            org.archimax.stdf.StudentT,
            org.archimax.stdf.TMixture;
}
