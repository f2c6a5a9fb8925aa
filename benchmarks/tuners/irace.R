# irace with its own defaults, on a target that answers on standard input.
# Arguments: the number of instances, the budget, the seed and the digits. The folder has the files.
suppressMessages(library(irace))
numbers <- as.integer(commandArgs(trailingOnly = TRUE))
answers <- file("stdin", open = "r")
parameters <- readParameters("parameters.txt", digits = numbers[4])

send <- function(words, configuration) {
  cat(words, vapply(as.list(configuration)[parameters$names], as.character, ""), sep = "\t")
  cat("\n")
  flush(stdout())
}

scenario <- list(
  instances = seq_len(numbers[1]) - 1, maxExperiments = numbers[2], seed = numbers[3],
  digits = numbers[4], configurationsFile = "configurations.txt", logFile = "", quiet = TRUE,
  forbiddenFile = if (file.size("forbidden.txt") > 0) "forbidden.txt" else "",
  targetRunner = function(experiment, scenario) {
    send(c("run", experiment$instance, experiment$seed), experiment$configuration)
    list(cost = as.numeric(readLines(answers, n = 1)))
  }
)

# In a large space irace refuses a small budget, unless it is told to make fewer iterations.
usual <- floor(2 + log2(parameters$nbVariable))
affordable <- numbers[2] %/% (12 * (usual + 1))
if (affordable < usual) scenario$nbIterations <- affordable

send(c("winner", 0, 0), irace(checkScenario(scenario), parameters)[1, ])
