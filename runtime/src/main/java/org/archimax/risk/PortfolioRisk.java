package org.archimax.risk;

/**
 * The figures of one of several weightings of the same rows.
 *
 * @param name the portfolio's name
 * @param report its figures and warnings
 */
public record PortfolioRisk(String name, RiskReport report) {}
