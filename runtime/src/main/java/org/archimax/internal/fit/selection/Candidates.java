package org.archimax.internal.fit.selection;

import com.google.common.collect.Sets;
import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.Family;
import org.archimax.api.NestedLogistic;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.api.SubsetQuadrature;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.plugins.Registry;
import org.archimax.internal.plugins.SpeedProbe;
import org.archimax.internal.text.Names;

/**
 * The list of the automatic fit's candidates. It knows families only by their capabilities. Some candidates open the race,
 * and the others enter when a relative has done well.
 */
final class Candidates {
    /** The most variables for a family with a list of parameters, one for each variable. */
    private static final int MAX_LISTED = 6;

    /** The most variables for crossed trees, which are fitted by simulation. */
    private static final int MAX_CROSSED = 12;

    /** The family that puts blocks side by side, and the one whose trees cost no more than trees of frailties. */
    final Optional<DNormFamily> separator;

    final Optional<DNormFamily> logistic;

    /** The plain copulas whose held-out scores stand beside the winner's, whichever families are searched. */
    final List<Recipe> yardsticks;

    /** The families of plugins that are too slow to be tried unless they are named. */
    final Set<String> tooSlow = new TreeSet<>();

    private final int dimension;
    private final List<ArchimedeanFamily> generators;
    private final List<DNormFamily> blocks;
    private final List<Recipe.Orientation> orientations;

    /** The list for some options. With {@code slow}, it has the families whose density is affordable only for pairs. */
    Candidates(Catalog catalog, int dimension, FitOptions options, boolean slow) {
        this.dimension = dimension;
        Set<Family> named =
                options.families().stream().map(name -> named(catalog, name)).collect(Collectors.toSet());
        Predicate<Family> wanted = family -> named.isEmpty() ? isQuick(family) : named.contains(family);
        generators = usable(
                catalog.generators(),
                family -> wanted.test(family) && family.create(family.typical(1)) instanceof SmoothGenerator);
        blocks = usable(catalog.stdfs(), family -> wanted.test(family) && suits(family, slow));
        for (Family family : named) {
            if (!generators.contains(family)
                    && !blocks.contains(family)
                    && !family.parameters().isEmpty()) {
                throw new InputException(Names.quote(family.name()) + " has no affordable density in " + dimension
                        + " variables, so the automatic fit cannot try it. "
                        + (!slow && family instanceof DNormFamily block && suits(block, true)
                                ? "Choose the method pairwise"
                                : "Give a template"));
            }
        }
        orientations = options.flips()
                ? List.of(Recipe.Orientation.PLAIN, Recipe.Orientation.MIRRORED)
                : List.of(Recipe.Orientation.NONE);
        separator = catalog.stdfs().all().stream()
                .filter(family -> family.parameters().isEmpty() && family.independent(Parameters.none()))
                .findFirst();
        logistic = blocks.stream()
                .filter(family -> !(family instanceof BlockCopulaFamily)
                        && Capabilities.example(family) instanceof NestedLogistic)
                .findFirst();
        yardsticks =
                usable(
                                catalog.stdfs(),
                                family -> family instanceof BlockCopulaFamily plain
                                        && plain.yardstick().isPresent())
                        .stream()
                        .map(family -> Recipe.INDEPENDENCE.with(Optional.of(family), shapeOf(family)))
                        .toList();
    }

    private static Family named(Catalog catalog, String name) {
        return catalog.generators()
                .find(name)
                .map(Family.class::cast)
                .or(() -> catalog.stdfs().find(name))
                .orElseThrow(() -> new InputException("there is no generator or stdf family " + Names.quote(name) + ". "
                        + Names.suggest(
                                name,
                                Sets.union(
                                        catalog.generators().names(),
                                        catalog.stdfs().names()))));
    }

    private static <F extends Family> List<F> usable(Registry<F> registry, Predicate<F> capable) {
        return registry.all().stream()
                .filter(family -> {
                    try {
                        return !family.parameters().isEmpty() && capable.test(family);
                    } catch (RuntimeException | LinkageError broken) {
                        return false;
                    }
                })
                .toList();
    }

    /** A family that states a dear quadrature is left out, and so is a plugin that proves slow. */
    private boolean isQuick(Family family) {
        boolean quick = !(family instanceof DNormFamily block
                        && Capabilities.example(block) instanceof SubsetQuadrature quadrature
                        && quadrature.work(2).orElse(0) > Tuning.MAX_CELL_COST)
                && (Plugins.builtIn(family) || SpeedProbe.isQuick(family));
        if (!quick && !Plugins.builtIn(family)) {
            tooSlow.add(family.name());
        }
        return quick;
    }

    private boolean suits(DNormFamily family, boolean slow) {
        if (hasLists(family) && dimension > MAX_LISTED) {
            return false;
        }
        if (family instanceof BlockCopulaFamily) {
            return true;
        }
        DNormGenerator example = Capabilities.example(family);
        return example instanceof PartitionSums || (example instanceof SmoothStdf && (slow || dimension == 2));
    }

    private static boolean hasLists(Family family) {
        return family.parameters().stream().anyMatch(FreeParameter::isList);
    }

    private static boolean isSimple(ArchimedeanFamily generator) {
        return generator.parameters().size() == 1;
    }

    private static boolean bindsLowerTail(ArchimedeanFamily generator) {
        return Double.isFinite(
                generator.create(generator.typical(1)).lowerTailIndex().orElse(Double.NaN));
    }

    private static boolean bindsUpperTail(ArchimedeanFamily generator) {
        return generator.create(generator.typical(1)).upperTailIndex().orElse(1) < 1;
    }

    private static Recipe.Shape shapeOf(DNormFamily block) {
        return block instanceof PairMatrixFamily ? Recipe.Shape.MATRIX : Recipe.Shape.TREE;
    }

    private Stream<Recipe> turned(
            Optional<ArchimedeanFamily> generator, Optional<DNormFamily> block, Recipe.Shape shape) {
        return orientations.stream().map(orientation -> new Recipe(generator, block, shape, orientation));
    }

    /** Every family alone, and the generators with one parameter along the tree and over a logistic tree. */
    List<Recipe> opening(Structure structure) {
        List<Recipe> list = new ArrayList<>(List.of(Recipe.INDEPENDENCE));
        for (ArchimedeanFamily family : generators) {
            turned(
                            Optional.of(family),
                            Optional.empty(),
                            isSimple(family) || structure.tree().children().isEmpty()
                                    ? Recipe.Shape.TREE
                                    : Recipe.Shape.FLAT)
                    .forEach(list::add);
            turned(Optional.of(family), logistic, Recipe.Shape.TREE)
                    .filter(any -> isSimple(family) && logistic.isPresent())
                    .forEach(list::add);
        }
        for (DNormFamily family : blocks) {
            (family instanceof BlockCopulaFamily && family instanceof PairMatrixFamily
                            ? Stream.of(Recipe.INDEPENDENCE.with(Optional.of(family), Recipe.Shape.MATRIX))
                            : turned(Optional.empty(), Optional.of(family), shapeOf(family)))
                    .forEach(list::add);
            turned(Optional.empty(), Optional.of(family), Recipe.Shape.SITES)
                    .filter(any -> structure.sites().isPresent() && SpatialModels.takesSites(family))
                    .forEach(list::add);
        }
        return list;
    }

    /** The dearer shapes of the generators and blocks that did best in the opening, whose recipes come best first. */
    List<Recipe> promoted(List<Recipe> ranked) {
        List<Recipe> leaders = ranked.stream()
                .filter(recipe -> recipe.generator().isPresent())
                .map(recipe -> recipe.with(Optional.empty(), Recipe.Shape.TREE))
                .distinct()
                .toList();
        List<Recipe> list = new ArrayList<>();
        leaders.stream()
                .filter(leader -> !isSimple(leader.generator().orElseThrow()))
                .limit(Tuning.PROMOTED)
                .forEach(leader -> {
                    list.addAll(List.of(
                            leader,
                            leader.with(logistic, Recipe.Shape.TREE),
                            leader.with(logistic, logistic.isPresent() ? Recipe.Shape.GROUPS : Recipe.Shape.TREE)));
                });
        for (Recipe leader : leaders.stream()
                .filter(leader -> isSimple(leader.generator().orElseThrow()))
                .limit(Tuning.PROMOTED)
                .toList()) {
            for (DNormFamily family : blocks.stream()
                    .filter(family -> !(family instanceof BlockCopulaFamily))
                    .toList()) {
                (hasLists(family) || family instanceof PairMatrixFamily
                                ? Stream.of(shapeOf(family))
                                : Stream.of(Recipe.Shape.TREE, Recipe.Shape.GROUPS, Recipe.Shape.SECTORS))
                        .forEach(shape -> list.add(leader.with(Optional.of(family), shape)));
            }
        }

        return list;
    }

    /** The first block that is not max-stable, under a generator that binds one tail. Its orientations show whether the block needs a frailty at all. */
    List<Recipe> underFrailty(List<Recipe> ranked, Structure structure) {
        List<Recipe> list = new ArrayList<>();
        Optional<ArchimedeanFamily> probe =
                generators.stream().min(Comparator.comparing(family -> !(isSimple(family) && bindsLowerTail(family))));
        ranked.stream()
                .filter(recipe -> !recipe.isArchimax() && probe.isPresent())
                .limit(1)
                .forEach(best -> {
                    turned(probe, best.block(), best.shape()).forEach(list::add);
                    Stream.of(Recipe.Orientation.NONE, Recipe.Orientation.ALL)
                            .filter(any -> orientations.size() > 1 && Booleans.contains(structure.plain(), true))
                            .forEach(orientation ->
                                    list.add(new Recipe(probe, best.block(), best.shape(), orientation)));
                });
        return list;
    }

    /** The relatives of a leader: its matrix as a tree if it is mostly shrunk to one, and under a frailty the other blocks and the generators that lean the same way. */
    List<Recipe> variants(Entry entry) {
        Recipe leader = entry.recipe();
        List<Recipe> list = new ArrayList<>();
        if (entry.state().shrinkages().stream().anyMatch(shrinkage -> shrinkage.share() > 0.5)) {
            list.add(new Recipe(
                    leader.generator(),
                    leader.block(),
                    Recipe.Shape.TREE,
                    orientations.get(leader.orientation().isMirrored() ? 1 : 0)));
        }
        if (!leader.isArchimax() && leader.generator().isPresent()) {
            blocks.stream()
                    .filter(BlockCopulaFamily.class::isInstance)
                    .forEach(family -> list.add(leader.with(
                            Optional.of(family),
                            leader.shape() == Recipe.Shape.SITES ? leader.shape() : shapeOf(family))));
            generators.stream().filter(Candidates::isSimple).forEach(family -> {
                boolean opposite = orientations.size() > 1
                        && bindsUpperTail(family)
                                != bindsUpperTail(leader.generator().orElseThrow());
                list.add(new Recipe(
                        Optional.of(family),
                        leader.block(),
                        leader.shape(),
                        opposite ? leader.orientation().opposite() : leader.orientation()));
            });
        }
        return list;
    }

    /** Frailties that bind the lower tail and a logistic block, each along its own tail's tree, if those trees cross. */
    List<Recipe> crossed(Structure structure) {
        return generators.stream()
                .filter(family -> isSimple(family) && bindsLowerTail(family) && Capabilities.nests(family))
                .limit(1)
                .filter(any -> logistic.isPresent()
                        && dimension <= MAX_CROSSED
                        && !structure.tau().data.hasIntervals()
                        && structure.tailsCross())
                .flatMap(family -> turned(Optional.of(family), logistic, Recipe.Shape.CROSSED))
                .toList();
    }
}
