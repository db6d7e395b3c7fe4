module com.example.copulas {
    requires static org.jspecify;
    requires org.archimax.toolkit;
    requires org.archimax.runtime; // for the margin alone

    provides org.archimax.api.ArchimedeanFamily with
            com.example.copulas.JoeClayton,
            com.example.copulas.LognormalFrailty,
            com.example.copulas.JoeClaytonFormula,
            com.example.copulas.InverseGaussian;
    provides org.archimax.api.FrailtySampler with
            com.example.copulas.InverseGaussianFrailty;
    provides org.archimax.api.DNormFamily with
            com.example.copulas.UnequalBeta,
            com.example.copulas.Beta;
    provides org.archimax.margin.MarginProvider with
            com.example.copulas.LogisticMargin;
}
