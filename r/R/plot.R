# Pictures. Java draws them, and R puts them on its device.

# Draws a call's picture as large as the device allows, or writes it to a file.
show_picture <- function(call, file) {
  if (!is.null(file)) {
    picture <- .jcall(call, "Lorg/archimax/report/Picture;", "picture")
    if (!grepl("\\.(png|svg)$", file, ignore.case = TRUE)) stop("end the name of `file` in .svg or .png", call. = FALSE)
    is_png <- grepl("png$", file, ignore.case = TRUE)
    writeBin(if (is_png) .jcall(picture, "[B", "png") else charToRaw(.jcall(picture, "S", "svg")), file)
    return(invisible(file))
  }
  raster <- .jcall(call, "[I", "raster")
  size <- raster[1:2]
  old <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(c(0, size[2]), c(0, size[1]), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(structure(raster[-(1:2)], dim = size, class = "nativeRaster", channels = 4L), 0, 0, size[2], size[1])
  invisible(NULL)
}

plot_archimax <- function(model = NULL, kind = NULL, data = NULL, sites = NULL, file = NULL, ...) {
  if (!is.null(model) && !inherits(model, "archimax_model")) return(plot_archimax(NULL, kind, model, sites, file, ...))
  call <- new_call("plot", model)
  on.exit(close_call(call))
  run_call(call, c(if (!is.null(model)) "model", add_table(call, "data", data, one_row = FALSE)),
           list(kind = kind, sites = add_named_rows(call, "sites", sites), ...), "startPicture")
  show_picture(call, file)
}

plot.archimax_model <- function(x, kind = NULL, ...) plot_archimax(x, kind, ...)

plot.archimax_fit <- function(x, kind = NULL, file = NULL, ...) {
  if (is.null(kind)) kind <- if ("return_period" %in% names(list(...))) "contour" else if (length(x$variables) > 1) "pairs" else "return_levels"
  if (kind %in% c("scatter", "heatmap", "trees", "contour", "distance")) return(plot_archimax(x, kind, file = file, ...))
  call <- call_of_fit(x)
  on.exit(close_call(call))
  run_call(call, NULL, list(), "startFitPicture", kind)
  show_picture(call, file)
}

contours_archimax <- function(model, return_period, joint = "and", ...) {
  file <- tempfile(fileext = ".csv")
  call <- new_call("plot", model)
  on.exit({ close_call(call); unlink(file) })
  run_call(call, "model", list(return_period = return_period, joint = joint, output = file, ...))
  utils::read.csv(file, check.names = FALSE, encoding = "UTF-8")
}
