package org.archimax.internal.fit.selection;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Family;
import org.archimax.api.Generator;
import org.archimax.api.NestedLogistic;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.Recipe.Orientation;
import org.archimax.internal.fit.selection.Recipe.Shape;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.text.Names;
import org.archimax.model.Sites;

/**
 * The list of the automatic fit's candidates. It knows families only by their capabilities. Some candidates open the
 * race, and the others enter when a relative has done well.
 */
final class Candidates {
    /** A family that declares a higher {@link Family#fitCost()} would take most of the time of the search. */
    private static final double MAX_FIT_COST = 100;

    /** The family that puts blocks side by side, and the one whose trees cost no more than trees of frailties. */
    final Optional<DNormFamily> separator;

    final Optional<DNormFamily> logistic;
    final Optional<Sites> sites;

    /** Whether the list has the families whose density is affordable only for pairs. */
    final boolean slow;

    /**
     * The plain copulas whose held-out scores stand beside the winner's, whichever families are searched, with their
     * names.
     */
    final Map<Recipe, String> yardsticks = new LinkedHashMap<>();

    final Set<String> warnings = new ConcurrentSkipListSet<>();
    private final int dimension;
    private final List<ArchimedeanFamily> generators;
    private final List<DNormFamily> blocks;
    private final List<Orientation> orientations;

    Candidates(Catalog catalog, int dimension, FitOptions options) {
        this.dimension = dimension;
        sites = options.sites();
        FitMethod method = options.method().orElse(FitMethod.LIKELIHOOD);
        slow = options.tail().isPresent()
                || sites.isPresent()
                || method == FitMethod.PAIRWISE
                || method == FitMethod.MOMENTS;
        List<Family> named =
                options.families().stream().map(name -> named(catalog, name)).toList();
        Predicate<Family> wanted = family -> named.isEmpty() ? isQuick(family) : named.contains(family);
        generators = usable(
                catalog.generators(), family -> wanted.test(family) && example(family) instanceof SmoothGenerator);
        blocks = usable(catalog.stdfs(), family -> wanted.test(family) && suits(family, slow));
        for (Family family : named) {
            if (!generators.contains(family)
                    && !blocks.contains(family)
                    && !family.parameters().isEmpty()) {
                boolean byPairs = family instanceof DNormFamily block && suits(block, true);
                throw new InputException(Names.quote(family.name()) + " has no affordable density in " + dimension
                        + " variables, so the automatic fit cannot try it. "
                        + (byPairs ? "Choose the method pairwise" : "Give a template"));
            }
        }
        orientations = options.flips()
                ? List.of(new Orientation(true, false), new Orientation(true, true))
                : List.of(Orientation.NONE);
        separator = first(
                catalog.stdfs().all(),
                family -> family.parameters().isEmpty() && family.independent(Parameters.none()));
        logistic =
                first(blocks, family -> isMaxStable(family) && Capabilities.example(family) instanceof NestedLogistic);
        for (DNormFamily family : usable(catalog.stdfs(), family -> !isMaxStable(family))) {
            ((BlockCopulaFamily) family).yardstick().ifPresent(name -> yardsticks.put(alone(family), name));
        }
    }

    private static <T> Optional<T> first(List<T> list, Predicate<T> test) {
        return list.stream().filter(test).findFirst();
    }

    private static Family named(Catalog catalog, String name) {
        Set<String> known =
                Sets.union(catalog.generators().names(), catalog.stdfs().names());
        Optional<Family> generator = catalog.generators().find(name).map(Family.class::cast);
        return generator
                .or(() -> catalog.stdfs().find(name))
                .orElseThrow(() -> new InputException("there is no generator or stdf family " + Names.quote(name) + ". "
                        + Names.suggest(name, known)));
    }

    private static <F extends Family> List<F> usable(Registry<F> registry, Predicate<F> capable) {
        List<F> usable = new ArrayList<>();
        for (F family : registry.all()) {
            try {
                if (!family.parameters().isEmpty() && capable.test(family)) {
                    usable.add(family);
                }
            } catch (RuntimeException | LinkageError broken) {
                // A broken plugin is no candidate.
            }
        }
        return usable;
    }

    /**
     * Whether the costs that a family declares are low enough to try it unasked. A plugin that is left out is named.
     */
    private boolean isQuick(Family family) {
        boolean slow = family.fitCost() > MAX_FIT_COST
                || (family instanceof DNormFamily block
                        && isMaxStable(block)
                        && Capabilities.example(block) instanceof SubsetQuadrature quadrature
                        && quadrature.work(2).orElse(0) > Tuning.MAX_CELL_COST);
        if (slow && !Plugins.builtIn(family)) {
            warnings.add(Names.quote(family.name()) + " is too slow to be tried unasked. --families " + family.name()
                    + " tries it");
        }
        return !slow;
    }

    private boolean suits(DNormFamily family, boolean byPairs) {
        DNormGenerator example = isMaxStable(family) ? Capabilities.example(family) : null;
        return (!hasLists(family) || dimension <= Tuning.MAX_LISTED)
                && (example == null
                        || example instanceof PartitionSums
                        || (example instanceof SmoothStdf && (byPairs || dimension == 2)));
    }

    private static boolean hasLists(Family family) {
        return family.parameters().stream().anyMatch(FreeParameter::isList);
    }

    private static boolean isMaxStable(DNormFamily family) {
        return !(family instanceof BlockCopulaFamily);
    }

    private static boolean isSimple(ArchimedeanFamily generator) {
        return generator.parameters().size() == 1;
    }

    private static Generator example(ArchimedeanFamily family) {
        return family.create(family.typical(1));
    }

    /** The first generator with one parameter that binds the lower tail. */
    private Optional<ArchimedeanFamily> lowerTailed() {
        return first(
                generators,
                family -> isSimple(family)
                        && Double.isFinite(example(family).lowerTailIndex().orElse(Double.NaN)));
    }

    private static boolean bindsUpperTail(ArchimedeanFamily generator) {
        return example(generator).upperTailIndex().orElse(1) < 1;
    }

    private static Recipe alone(DNormFamily block) {
        return Recipe.INDEPENDENCE.with(
                Optional.of(block), block instanceof PairMatrixFamily ? Shape.MATRIX : Shape.TREE);
    }

    private List<Recipe> turned(Optional<ArchimedeanFamily> generator, Optional<DNormFamily> block, Shape shape) {
        return Lists.transform(orientations, orientation -> new Recipe(generator, block, shape, orientation));
    }

    /** Every family alone, and the generators with one parameter along the tree and over a logistic tree. */
    List<Recipe> opening(Structure structure) {
        List<Recipe> list = Lists.newArrayList(Recipe.INDEPENDENCE);
        for (ArchimedeanFamily family : generators) {
            boolean flat = !isSimple(family) && !structure.tree.children().isEmpty();
            list.addAll(turned(Optional.of(family), Optional.empty(), flat ? Shape.FLAT : Shape.TREE));
            if (isSimple(family)) {
                list.addAll(turned(Optional.of(family), logistic, Shape.TREE));
            }
        }
        for (DNormFamily family : blocks) {
            Recipe plain = alone(family);
            // A matrix of correlations takes dependence of either sign, and needs no flips.
            boolean signed =
                    !isMaxStable(family) && (plain.shape() == Shape.MATRIX || family instanceof BlockEstimator);
            list.addAll(signed ? List.of(plain) : turned(Optional.empty(), plain.block(), plain.shape()));
            if (sites.isPresent() && SpatialModels.takesSites(family)) {
                list.addAll(turned(Optional.empty(), plain.block(), Shape.SITES));
            }
        }
        return list;
    }

    /** The dearer shapes of the generators that did best in the opening, whose recipes come best first. */
    List<Recipe> promoted(List<Recipe> ranked) {
        Set<Recipe> leaders =
                new LinkedHashSet<>(Lists.transform(ranked, recipe -> recipe.with(Optional.empty(), Shape.TREE)));
        Function<Boolean, Iterable<Recipe>> best = simple -> Iterables.limit(
                Sets.filter(
                        leaders,
                        leader -> leader.generator().map(Candidates::isSimple).equals(Optional.of(simple))),
                Tuning.PROMOTED);
        List<Recipe> list = new ArrayList<>();
        for (Recipe leader : best.apply(false)) {
            list.addAll(List.of(leader, leader.with(logistic, Shape.TREE), leader.with(logistic, Shape.GROUPS)));
        }
        for (Recipe leader : best.apply(true)) {
            for (DNormFamily family : Iterables.filter(blocks, Candidates::isMaxStable)) {
                list.add(leader.with(Optional.of(family), alone(family).shape()));
                if (!hasLists(family) && !(family instanceof PairMatrixFamily)) {
                    list.add(leader.with(Optional.of(family), Shape.GROUPS));
                    list.add(leader.with(Optional.of(family), Shape.SECTORS));
                }
            }
        }
        return list;
    }

    /**
     * A block that is not max-stable, under the generator that did best alone. That shows whether the block needs a
     * frailty at all. Its matrix takes either sign, so where columns run against each other it is also tried without
     * those flips, for either tail.
     */
    List<Recipe> underFrailty(Recipe block, List<Recipe> ranked, Structure structure) {
        List<Recipe> alone = new ArrayList<>(ranked);
        alone.removeIf(
                recipe -> recipe.block().isPresent() || recipe.generator().isEmpty());
        Optional<Recipe> best = first(
                        alone, recipe -> isSimple(recipe.generator().orElseThrow()))
                .or(() -> alone.stream().findFirst());
        if (best.isEmpty()) {
            return List.of();
        }
        Recipe led = block.under(best.get().generator(), best.get().orientation());
        Recipe unflipped = block.under(lowerTailed().or(led::generator), Orientation.NONE);
        return Booleans.contains(structure.plain, true)
                ? List.of(led, unflipped, unflipped.under(unflipped.generator(), Orientation.NONE.opposite()))
                : List.of(led);
    }

    /**
     * The relatives of a leader: its matrix as a tree if it is mostly shrunk to one, and under a frailty the other
     * blocks and the generators that lean the same way.
     */
    List<Recipe> variants(Entry entry) {
        Recipe leader = entry.recipe();
        Orientation way = leader.orientation();
        List<Recipe> list = new ArrayList<>();
        if (entry.state().shrinkages().stream().anyMatch(shrinkage -> shrinkage.share() > 0.5)) {
            list.add(new Recipe(
                    leader.generator(), leader.block(), Shape.TREE, orientations.get(way.mirrored() ? 1 : 0)));
        }
        if (!leader.isArchimax() && leader.generator().isPresent()) {
            for (DNormFamily family : Iterables.filter(blocks, family -> !isMaxStable(family))) {
                Shape shape = leader.shape() == Shape.SITES
                        ? Shape.SITES
                        : alone(family).shape();
                list.add(leader.with(Optional.of(family), shape));
            }
            for (ArchimedeanFamily family : Iterables.filter(generators, Candidates::isSimple)) {
                boolean opposite = bindsUpperTail(family)
                        != bindsUpperTail(leader.generator().get());
                list.add(leader.under(Optional.of(family), opposite && orientations.size() > 1 ? way.opposite() : way));
            }
        }
        return list;
    }

    /**
     * Frailties that bind the lower tail and a logistic block, each along its own tail's tree, if those trees cross.
     */
    List<Recipe> crossed(Structure structure) {
        Optional<ArchimedeanFamily> generator = lowerTailed().filter(Capabilities::nests);
        boolean possible = slow
                && generator.isPresent()
                && logistic.isPresent()
                && dimension <= Tuning.MAX_CROSSED
                && !structure.tau.data.hasIntervals();
        return possible && Groups.cross(structure.ofTail(true), structure.ofTail(false))
                ? turned(generator, logistic, Shape.CROSSED)
                : List.of();
    }
}
