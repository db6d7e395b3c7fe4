package org.archimax.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.risk.Layer;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.Threshold;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The page, the pictures and the summaries of risk. */
class ReportTest {
    private static final Archimax ARCHIMAX = Archimax.create();

    private static Copula truth(int d) {
        Model.Builder model =
                Model.parse("{variables: " + d + ", per-year: 12, frailty: {family: gumbel, theta: 1.7}}").toBuilder();
        IntStream.rangeClosed(1, d)
                .forEach(j -> model.margin(
                        "u" + j, Margin.of("lognormal").with("mu", 0).with("sigma", 1)));
        return ARCHIMAX.copula(model.build());
    }

    private static Observations data(int d) {
        return Observations.ofRows(truth(d).variables(), truth(d).sample(400, 1));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 7})
    void thePageOpensWithWhatAPractitionerReads(int d) throws Exception {
        FitResult fit = ARCHIMAX.fit(
                data(d),
                FitOptions.defaults()
                        .withTemplate(Model.parse("frailty: {family: gumbel}"))
                        .withMargins("empirical-gpd")
                        .withPerYear(12));
        String page = HtmlReport.of(ARCHIMAX, fit, data(d), "<claims>", 1);
        assertThat(page)
                .contains("&lt;claims&gt;", "Pareto threshold", "return period, in years", "33.3 years")
                .doesNotContain("NaN", "Infinity", "<script")
                .containsSubsequence(
                        "agrees with the data",
                        "Sums and joint extremes",
                        "<h2>Return levels",
                        "<h2>Tail curves",
                        "<h2>Data and model together",
                        "<h2>The model");
        assertThat(page.substring(0, page.indexOf("<h2>The model"))).doesNotContainIgnoringCase("gumbel");
        assertThat(page.contains("Empirical against fitted tau")).isEqualTo(d > 2);
        for (String picture : Pattern.compile("(?s)<svg.*?</svg>")
                .matcher(page)
                .results()
                .map(found -> found.group())
                .toList()) {
            assertThat(javax.xml.parsers.DocumentBuilderFactory.newInstance()
                            .newDocumentBuilder()
                            .parse(new ByteArrayInputStream(picture.getBytes(StandardCharsets.UTF_8)))
                            .getDocumentElement()
                            .getTagName())
                    .isEqualTo("svg");
        }
    }

    @Test
    void contoursNameTheirPeriods() {
        Copula pair = truth(2);
        assertThat(Picture.contours("floods", pair, List.of(pair.contour(10), pair.contour(100)), Optional.of(data(2)))
                        .svg())
                .contains(">10 years<", ">100 years<", ">most likely<", ">data<");
    }

    @Test
    void aHeavyTailGetsALogarithmicAxisThatHoldsZero() {
        Axis heavy = Axis.around(
                "",
                IntStream.range(0, 1000)
                        .mapToDouble(i -> 1000.0 / (1000 - i) - 1)
                        .toArray());
        assertThat(heavy.ticks(6)).contains(0, 1, 10, 100);
        assertThat(heavy.share(100) - heavy.share(10)).isCloseTo(heavy.share(1000) - heavy.share(100), within(1e-3));
        assertThat(Axis.around("", new double[] {1, 2, 3, 4, 5}).share(3)).isCloseTo(0.5, within(1e-12));
    }

    @Test
    void riskIsGivenInYearsBesideTheData() {
        RiskSummary summary = RiskSummary.of(ARCHIMAX, truth(2))
                .withThresholds(List.of(Threshold.above("u1", 1)))
                .withSum(RiskOptions.of(20_000, 1).withLevels(0.9).withLayer(new Layer(5, 5)))
                .withData(data(2));
        assertThat(summary.text())
                .contains("return period (years)", "0.1667", "expected loss a year", "in the data", "from 400 rows");
        assertThat(summary.json())
                .contains("\"return_period_years\" : 0.1666", "\"data_rows\" : 400", "\"expected_loss_per_year\"");
    }
}
