package org.archimax.cli;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.archimax.fault.InputException;

/** What the name of an output file promises about its content. */
final class Ending {
    /** Endings that name a format. Any other, such as .txt or none, takes a command's usual output. */
    private static final Set<String> FORMATS = Set.of(
            "csv", "tsv", "npy", "xlsx", "json", "yaml", "yml", "html", "htm", "svg", "png", "xls", "xlsm", "xlsb",
            "ods", "parquet", "feather", "arrow", "orc", "avro", "h5", "hdf5", "nc", "npz", "pkl", "pickle", "rds",
            "rda", "rdata", "mat", "sav", "dta", "sqlite", "db", "jsonl", "ndjson", "xml", "toml", "pdf", "docx", "jpg",
            "jpeg", "gif", "zip", "tar", "tgz", "7z", "bz2", "xz", "zst");

    private Ending() {}

    static boolean isGzip(String file) {
        return file.toLowerCase(Locale.ROOT).endsWith(".gz");
    }
    /** The format that a name promises, apart from gzip, or else the first of those that the command can write. */
    static String of(String file, String... possible) {
        String name = file.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        String ending = name.substring(name.lastIndexOf('.') + 1);
        if (!name.contains(".") || !FORMATS.contains(ending)) {
            return possible[0];
        }
        if (!List.of(possible).contains(ending)) {
            throw new InputException(file + ": this result cannot be written as ." + ending + ". End the name in ."
                    + String.join(" or .", possible) + ", with or without .gz");
        }
        return ending;
    }
    /** Whether a summary is written as JSON, by a flag or by the name of its file. */
    static boolean isJson(String file, boolean flag) {
        return flag || of(file, "txt", "json").equals("json");
    }
}
