package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the commands that condition, transform, predict and reorder. */
class WhatIfCommandsTest {
    private static final Path CLAYTON = Run.model("clayton");
    private static final String HEADER = "u1,u2,u3,u4,u5\n";

    @Test
    void aStressTestShowsBothSetsOfFigures() {
        Run stressed = Run.of(
                "risk", CLAYTON, "--given", "u1<1%", "--lower", "--below", "u2=0.01", "--level", 0.9, "-n", 20_000,
                "--seed", 1, "--json");
        Run plain = Run.of("risk", CLAYTON, "--lower", "--level", 0.9, "-n", 20_000, "--seed", 1, "--json");
        assertThat(stressed.number("value_at_risk")).isLessThan(plain.number("value_at_risk") / 5);
        assertThat(stressed.out().substring(stressed.out().indexOf("\"unstressed\"")))
                .contains("\"value_at_risk\" : " + plain.number("value_at_risk"));
        assertThat(Run.of("risk", CLAYTON, "--given", "u1>0.75", "-n", 20_000, "--seed", 1)
                        .out())
                .contains("The conditions have probability 0.25", "VaR unstressed");
    }

    @Test
    void samplesKeepTheGivenColumn() {
        assertThat(Run.of("sample", CLAYTON, "-n", 5, "--seed", 1, "--given", "u1=0.25", "--quasi")
                        .out()
                        .lines()
                        .skip(1))
                .hasSize(5)
                .allMatch(line -> line.startsWith("0.25,"));
        Run.of("sample", CLAYTON, "-n", 5, "--given", "x=0.25").assertMistake("'x'");
    }

    @Test
    void theMedianOfAMissingCellHasHalfTheProbability() {
        List<String> lines = Run.with(
                        HEADER + "0.1,0.2,0.3,0.4,0.5\n0.2,NA,0.3,0.4,>0.5\n",
                        "",
                        "predict",
                        CLAYTON,
                        "-",
                        "--level",
                        0.5)
                .out()
                .lines()
                .toList();
        assertThat(lines).hasSize(3).startsWith("row,variable,q0.5,level_std_error");
        assertThat(lines.get(1)).startsWith("2,u2,");
        String median = lines.get(1).split(",", -1)[2];
        String cdf = Run.with(
                        HEADER + "1," + median + ",1,1,1\n",
                        "",
                        "cdf",
                        CLAYTON,
                        "-",
                        "--given",
                        "u1=0.2",
                        "--given",
                        "u3=0.3",
                        "--given",
                        "u4=0.4",
                        "--given",
                        "u5>0.5")
                .out();
        assertThat(Double.parseDouble(cdf.split("[\n,]", -1)[2])).isCloseTo(0.5, within(1e-9));
    }

    @Test
    void theInverseUndoesTheTransform() {
        String levels = Run.with(HEADER + "0.1,0.2,0.3,0.4,0.5\n", "", "rosenblatt", CLAYTON, "-")
                .out();
        String back =
                Run.with(levels, "", "rosenblatt", CLAYTON, "-", "--inverse").out();
        assertThat(Arrays.stream(back.substring(HEADER.length()).split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .containsExactly(new double[] {0.1, 0.2, 0.3, 0.4, 0.5}, within(1e-9));
    }

    @Test
    void reorderingNeedsTheModelsColumns() {
        assertThat(Run.with(HEADER + "1.5,2,3,4,5\n", "", "reorder", CLAYTON, "-", "--seed", 1)
                        .out())
                .isEqualTo(HEADER + "1.5,2,3,4,5\n");
        Run.with("u1,u2\n1,2\n", "", "reorder", CLAYTON, "-", "--seed", 1).assertMistake("no column 'u3'");
    }
}
