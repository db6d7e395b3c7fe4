# Starts Java inside this process, once.

state <- new.env()

oldest_java <- 17

# The words of ARCHIMAX_OPTS. Quotes keep spaces in a word, and a backslash is an ordinary character.
user_options <- function(text = Sys.getenv("ARCHIMAX_OPTS")) {
  words <- regmatches(text, gregexpr("(\"[^\"]*\"|'[^']*'|[^[:space:]\"'])+", text))[[1]]
  gsub("\"([^\"]*)\"|'([^']*)'", "\\1\\2", words)
}

# rJava's own limit of 512 MB gives way to most of the memory, unless the user has set one.
java_options <- function() {
  own <- c(setdiff(getOption("java.parameters"), "-Xmx512m"), user_options())
  chosen <- any(grepl("Use.*GC", c(own, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))))
  lines <- readLines(system.file("java", "jvm.options", package = "archimax"))
  c(grep("^-", sub(if (chosen) "^#host " else "^#(host|gc) ", "", lines), value = TRUE), own)
}

# A forked child has none of Java's threads, so any call would wait for ever.
start_java <- function() {
  if (identical(state$process, Sys.getpid())) return(invisible())
  if (!is.null(state$process)) {
    stop("Java does not work in a process that was forked after it had started, as by mclapply. ",
         "Use a PSOCK cluster: parallel::makeCluster(n) with parLapply", call. = FALSE)
  }
  needed <- paste0("archimax needs Java ", oldest_java, " or later. Install it, and run R CMD javareconf. ")
  tryCatch(.jinit(parameters = java_options()), error = function(e) stop(needed, conditionMessage(e), call. = FALSE))
  version <- .jcall("java/lang/System", "S", "getProperty", "java.specification.version")
  if (as.numeric(version) < oldest_java) stop(needed, "This is Java ", version, call. = FALSE)
  .jaddClassPath(list.files(system.file("java", package = "archimax"), "\\.jar$", full.names = TRUE))
  state$process <- Sys.getpid()
}

kept_models <- 16

# The model in Java, which keeps what it has compiled. A model is plain data, so the latest ones are found by their text.
held_model <- function(text, name = "model") {
  start_java()
  key <- c(name, text)
  for (entry in state$held) if (identical(entry$key, key)) return(entry$java)
  java <- .jnew("org/archimax/cli/HeldModel", as_utf8(name), as_utf8(text))
  state$held <- utils::head(c(list(list(key = key, java = java)), state$held), kept_models)
  java
}

# In the C locale, R does not know that the text of a script or a file is UTF-8.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text) & !l10n_info()[["Latin-1"]]
  if (any(unmarked)) Encoding(text)[unmarked] <- "UTF-8"
  enc2utf8(text)
}
