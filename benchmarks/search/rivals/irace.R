# Arguments: instances, runs, seed, deterministic. Prints "@run" lines and reads their costs; then "@best" lines.
suppressMessages(library(irace))
numbers <- as.integer(commandArgs(trailingOnly = TRUE))
costs <- file("stdin", "r")
parameters <- readParameters("parameters.txt", digits = 15)

say <- function(kind, first, second, configuration) {
  values <- Filter(Negate(is.na), as.list(configuration)[parameters$names])
  cat(kind, first, second, paste0(names(values), "=", values), sep = "\t")
  cat("\n")
  flush(stdout())
}
run <- function(experiment, scenario) {
  say("@run", experiment$instance, experiment$seed, experiment$configuration)
  list(cost = as.numeric(readLines(costs, 1)))
}

# irace refuses a budget that is small for the space. It then gets the least that it accepts, counted as the budget.
invisible(irace(list(
  parameters = parameters, targetRunner = run, instances = seq_len(numbers[1]) - 1L, minExperiments = numbers[2],
  seed = numbers[3], deterministic = numbers[4] == 1, configurationsFile = "default.txt", logFile = "log.Rdata"
)))
log <- read_logfile("log.Rdata")
for (i in seq_along(log$iterationElites)) {
  spent <- floor(sum(log$state$experiment_log$iteration <= i) * numbers[2] / log$scenario$maxExperiments)
  say("@best", i, spent, log$allConfigurations[log$iterationElites[i], ])
}
