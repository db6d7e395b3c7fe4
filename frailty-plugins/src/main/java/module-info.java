/** The built-in frailty samplers, root and nested. */
module org.archimax.frailty {
    requires static org.jspecify;
    requires org.archimax.api;
    requires org.archimax.numerics;
    requires org.archimax.toolkit;
    requires org.apache.commons.numbers.gamma;

    provides org.archimax.api.FrailtySampler with
            org.archimax.frailty.ClaytonFrailties.Root,
            org.archimax.frailty.ClaytonFrailties.Nested,
            org.archimax.frailty.ClaytonFrailties.UnderAmh,
            org.archimax.frailty.GumbelFrailties.Root,
            org.archimax.frailty.GumbelFrailties.Nested,
            org.archimax.frailty.FrankFrailties.Root,
            org.archimax.frailty.FrankFrailties.Nested,
            org.archimax.frailty.JoeFrailties.Root,
            org.archimax.frailty.JoeFrailties.Nested,
            org.archimax.frailty.AmhFrailties.Root,
            org.archimax.frailty.AmhFrailties.Nested;
}
