module com.example.copulas {
    requires org.archimax.api;

    provides org.archimax.api.ArchimedeanFamily with
            com.example.copulas.InverseGaussian;
    provides org.archimax.api.FrailtySampler with
            com.example.copulas.InverseGaussianFrailty;
    provides org.archimax.api.DNormFamily with
            com.example.copulas.Beta;
}
