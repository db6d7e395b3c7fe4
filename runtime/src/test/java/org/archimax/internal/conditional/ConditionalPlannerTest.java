package org.archimax.internal.conditional;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.archimax.Archimax;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.result.Method;
import org.junit.jupiter.api.Test;

class ConditionalPlannerTest {
    private static final Archimax ARCHIMAX = Archimax.create();
    private static final String CLAYTON = "frailty: {family: clayton, theta: 1}";
    private static final String NESTED =
            "frailty: {family: clayton, theta: 1, children: [{theta: 3, variables: [u1, u2]}]}";
    private static final String GALAMBOS = ", stdf: {family: negative-logistic, theta: 1}";
    private static final String STUDENT = ", stdf: {family: t, nu: 4, correlation: 0.5}";
    private static final Cell VALUE = Cell.of(0.5);

    /** The choice for conditions on the first and the last of three variables. */
    private static DrawsOffer choose(String trees, Cell first, Cell last) {
        CompiledModel model = ModelCompiler.compile(Model.parse("{variables: 3, " + trees + "}"), Catalog.of(ARCHIMAX));
        Conditions conditions = new Conditions(
                model,
                new Evaluator(model),
                new ConditioningSubset(model),
                List.of(Map.entry("u1", first), Map.entry("u3", last)),
                new Precision(Double.NaN, Workers.ONE_THREAD));
        return ConditionalPlanner.choose(conditions, Sampler.DEFAULT_TRUNCATION);
    }

    private static void assertExact(DrawsOffer offer, Class<? extends UniformDraws> kind) {
        assertThat(offer.method().kind()).as(offer.method().description()).isEqualTo(Method.Kind.EXACT);
        assertThat(offer.draws()).isInstanceOf(kind);
    }

    @Test
    void conditionsThatAPosteriorMeetsNeedNothingElse() {
        assertExact(choose(NESTED, Cell.above(1 - 1e-9), VALUE), RowsGivenFrailties.class);
        assertExact(choose(NESTED + STUDENT, Cell.above(1 - 1e-9), Cell.missing()), RowsGivenFrailties.class);
        assertExact(choose(CLAYTON + GALAMBOS, VALUE, VALUE), RowsGivenFrailties.class);
        assertExact(choose(CLAYTON + STUDENT, VALUE, VALUE), RowsGivenFrailties.class);
        assertExact(choose(NESTED + STUDENT, VALUE, VALUE), RowsGivenFrailties.class);
    }

    @Test
    void aLikelyIntervalIsMetByRejectionAndAnUnlikelyOneByInversion() {
        assertExact(choose(CLAYTON + GALAMBOS, VALUE, Cell.above(0.5)), RejectionDraws.class);
        assertExact(choose(CLAYTON + GALAMBOS, VALUE, Cell.between(0.5, 0.500001)), InversionDraws.class);
    }

    @Test
    void whatNoExactMethodMeetsIsApproximateAndSaysSo() {
        Method method = choose(NESTED + GALAMBOS, VALUE, VALUE).method();
        assertThat(method.kind()).isEqualTo(Method.Kind.APPROXIMATE);
        assertThat(method.description()).contains("met only nearly");
    }
}
