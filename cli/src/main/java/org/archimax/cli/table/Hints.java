package org.archimax.cli.table;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the user has said about a table; null leaves a matter to detection. A row with the expected names is the header. */
public record Hints(
        @Nullable Character delimiter,
        @Nullable Character decimal,
        @Nullable Boolean header,
        int skip,
        @Nullable Charset encoding,
        List<String> expected) {
    /** Nothing said. */
    public static final Hints NONE = new Hints(null, null, null, 0, null, List.of());
}
