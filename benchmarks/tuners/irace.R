# irace 4 with its own defaults, on a target that answers on standard input with a cost and a time.
# Each argument is NAME=NUMBER: `instances`, `digits`, or a setting. The folder has the files.
suppressMessages(library(irace))
stopifnot(packageVersion("irace") >= "4.0")
words <- strsplit(commandArgs(trailingOnly = TRUE), "=")
given <- setNames(lapply(words, function(pair) as.numeric(pair[2])), sapply(words, `[`, 1))
answers <- file("stdin", open = "r")

forbidden <- readLines("forbidden.txt")
lines <- c(readLines("parameters.txt"), if (length(forbidden)) c("[forbidden]", forbidden))
parameters <- readParameters(text = paste(lines, collapse = "\n"), digits = given$digits)

send <- function(words, configuration) {
  cat(words, vapply(as.list(configuration)[parameters$names], as.character, ""), sep = "\t")
  cat("\n")
  flush(stdout())
}

scenario <- list(
  parameters = parameters, instances = seq_len(given$instances) - 1,
  configurationsFile = "configurations.txt", logFile = "", quiet = TRUE,
  targetRunner = function(experiment, scenario) {
    bound <- c(experiment$bound, NA)[1]
    send(c("run", experiment$instance, experiment$seed, bound), experiment$configuration)
    answer <- as.list(as.numeric(strsplit(readLines(answers, n = 1), " ")[[1]]))
    setNames(answer, c("cost", "time")[seq_along(answer)])
  }
)
scenario <- c(scenario, given[setdiff(names(given), c("instances", "digits"))])

# In a large space irace refuses a small budget, unless it is told to make fewer iterations.
usual <- floor(2 + log2(parameters$nbVariable))
affordable <- given$maxExperiments %/% (12 * (usual + 1))
if (isTRUE(affordable < usual)) scenario$nbIterations <- affordable

send(c("winner", 0, 0, NA), irace(scenario)[1, ])
