package org.archimax.internal.fit.selection;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Family;
import org.archimax.api.Generator;
import org.archimax.api.PairMatrixFamily;
import org.archimax.api.PartitionSums;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.SmoothStdf;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.plugins.Plugins;
import org.archimax.internal.text.Names;

/** The families that a search may use. They are known only by their capabilities, so every plugin takes part. */
final class Families {
    /** The name that stands for all generators and all max-stable families. */
    private static final String ARCHIMAX = "archimax";

    /** The blocks whose families have estimators of their own. They are starts, which no move changes. */
    final List<Variant> estimators = new ArrayList<>();

    /** The copulas that practitioners use by default, under their names, whether or not the search may use them. */
    final Map<Variant, String> baselines = new LinkedHashMap<>();

    /** The built-in families that are left out because the variables are many, and the warnings about slow plugins. */
    final List<String> leftOut = new ArrayList<>();

    final List<String> warnings = new ArrayList<>();

    private final List<Variant> generators = new ArrayList<>();
    private final List<Variant> blocks = new ArrayList<>();

    private final int dimension;
    private final FitOptions options;
    private final SearchSettings settings;
    private final List<Family> named;

    Families(Catalog catalog, int dimension, FitOptions options, SearchSettings settings) {
        this.dimension = dimension;
        this.options = options;
        this.settings = settings;
        named = options.families().stream()
                .filter(name -> !name.equals(ARCHIMAX))
                .map(name -> named(catalog, name))
                .toList();
        for (Family family :
                Iterables.concat(catalog.generators().all(), catalog.stdfs().all())) {
            if (!family.parameters().isEmpty()) {
                consider(family);
            }
        }
        // A search starts from the first of each list, and the order in which plugins are found must not matter.
        generators.sort(Comparator.comparing((Variant variant) -> !variant.hasOneParameter())
                .thenComparing(variant -> !variant.nests())
                .thenComparing(variant -> !hasLowerTail(variant.family()))
                .thenComparing(variant -> variant.family().name()));
        blocks.sort(Comparator.comparing((Variant variant) -> !variant.nests())
                .thenComparing(variant -> !hasQuickDensity(variant.family()))
                .thenComparing(variant -> variant.family().name()));
    }

    /** Whether a generator has lower tail dependence, which is what a max-stable block lacks. */
    private static boolean hasLowerTail(Family family) {
        Generator typical = ((ArchimedeanFamily) family).create(family.typical(1));
        return Double.isFinite(typical.lowerTailIndex().orElse(Double.NaN));
    }

    /** Whether a block's density takes polynomial time. */
    static boolean hasQuickDensity(Family family) {
        return family instanceof BlockCopulaFamily
                || Capabilities.example((DNormFamily) family) instanceof PartitionSums;
    }

    private static Family named(Catalog catalog, String name) {
        Set<String> known = new LinkedHashSet<>(
                Sets.union(catalog.generators().names(), catalog.stdfs().names()));
        known.add(ARCHIMAX);
        return catalog.generators()
                .find(name)
                .map(Family.class::cast)
                .or(() -> catalog.stdfs().find(name))
                .orElseThrow(() -> new InputException("there is no generator or stdf family " + Names.quote(name) + ". "
                        + Names.suggest(name, known)));
    }

    List<Variant> of(Tree tree) {
        return tree == Tree.FRAILTY ? generators : blocks;
    }

    private void consider(Family family) {
        if (family instanceof BlockCopulaFamily block) {
            boolean matrix = block instanceof PairMatrixFamily && dimension > 2;
            block.yardstick().ifPresent(name -> baselines.put(matrix ? matrix(block) : plain(block), name));
        }
        if (!hasDensity(family)) {
            if (named.contains(family)) {
                throw new InputException(Names.quote(family.name())
                        + " has no exact density, so the automatic fit cannot try it. Give a template");
            }
        } else if ((named.contains(family) || isTriedUnasked(family)) && takesAllVariables(family)) {
            add(family);
        }
    }

    /** Whether a family's pairs have an exact density. A broken plugin's have none. */
    private static boolean hasDensity(Family family) {
        try {
            return family instanceof ArchimedeanFamily generator
                    ? generator.create(family.typical(1)) instanceof SmoothGenerator
                    : hasQuickDensity(family) || Capabilities.example((DNormFamily) family) instanceof SmoothStdf;
        } catch (RuntimeException | LinkageError broken) {
            return false;
        }
    }

    private boolean takesAllVariables(Family family) {
        try {
            if (family instanceof DNormFamily block && !Plugins.builtIn(family)) {
                block.create(DNormTree.flat(family.typical(dimension), dimension));
            }
            return true;
        } catch (RuntimeException refused) {
            warnings.add(Names.quote(family.name()) + " was passed over: " + refused.getMessage());
            return false;
        }
    }

    private boolean isTriedUnasked(Family family) {
        boolean maxStable = !(family instanceof BlockCopulaFamily);

        if (!(options.families().isEmpty() || (maxStable && options.families().contains(ARCHIMAX)))) {
            return false;
        } else if (family.fitCost() > settings.highestFitCost()) {
            warnings.add(Names.quote(family.name()) + " is too slow to be tried unasked. FitOptions.withFamilies("
                    + family.name() + ") tries it");
            return false;
        } else if (family instanceof BlockEstimator
                && (options.tail().isPresent() || options.sites().isPresent())) {
            // An estimator follows the bulk of the rows, and knows nothing of distances.
            return false;
        }
        boolean affordable = isAffordable(family);
        if (!affordable) {
            leftOut.add(family.name());
        }
        return affordable;
    }

    private boolean isAffordable(Family family) {
        if (family instanceof BlockEstimator) {
            return dimension <= settings.mostEstimatedVariables();
        }
        return dimension <= settings.mostVariables()
                || family instanceof ArchimedeanFamily
                || (family.parameters().stream().noneMatch(FreeParameter::isList)
                        && (isByPairs() || hasQuickDensity(family)));
    }

    /** Whether the options ask for models that are usually fitted by pairs. */
    boolean isByPairs() {
        FitMethod method = options.method().orElse(FitMethod.LIKELIHOOD);
        return options.tail().isPresent()
                || options.sites().isPresent()
                || method == FitMethod.PAIRWISE
                || method == FitMethod.MOMENTS;
    }

    private void add(Family family) {
        if (family instanceof ArchimedeanFamily generator) {
            generators.add(new Variant(family, Capabilities.nests(generator) ? Variant.Form.TREE : Variant.Form.FLAT));
        } else if (family instanceof BlockEstimator) {
            estimators.add(new Variant(family, Variant.Form.FLAT));
        } else {
            blocks.add(plain((DNormFamily) family));
            // A max-stable matrix is fitted pair by pair, which takes as long as a whole search of trees.
            boolean asked = isByPairs() || named.contains(family);
            if (family instanceof PairMatrixFamily && dimension > 2 && (asked || hasQuickDensity(family))) {
                blocks.add(matrix(family));
            }
            if (options.sites().isPresent() && SpatialModels.takesSites(family)) {
                blocks.add(new Variant(family, Variant.Form.SITES));
            }
        }
    }

    private static Variant plain(DNormFamily family) {
        return new Variant(family, family.hierarchical() ? Variant.Form.TREE : Variant.Form.FLAT);
    }

    private static Variant matrix(Family family) {
        return new Variant(family, Variant.Form.MATRIX);
    }
}
