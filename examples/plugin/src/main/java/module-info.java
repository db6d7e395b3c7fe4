module com.example.copulas {
    requires static org.jspecify;
    requires org.archimax.toolkit;
    requires org.archimax.runtime; // for the margins alone

    provides org.archimax.api.ArchimedeanFamily with
            com.example.copulas.JoeClayton,
            com.example.copulas.LognormalFrailty,
            com.example.copulas.JoeClaytonFormula,
            com.example.copulas.InverseGaussian;
    provides org.archimax.api.FrailtySampler with
            com.example.copulas.InverseGaussianFrailty;
    provides org.archimax.api.DNormFamily with
            com.example.copulas.UnequalBeta,
            com.example.copulas.Beta,
            com.example.copulas.TwoRegimes;
    provides org.archimax.margin.MarginProvider with
            com.example.copulas.LogisticMargin,
            com.example.copulas.ZeroInflatedGeometric;
}
