# Arguments: instances, budget, seed, deterministic, cutoff. With a cutoff, the budget is in seconds, and runs are capped.
# Prints "@run" lines and reads their costs; then "@best" lines.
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
run_capped <- function(experiment, scenario) {
  say("@capped", experiment$instance, if (is.null(experiment$bound)) numbers[5] else experiment$bound, experiment$configuration)
  seconds <- as.numeric(readLines(costs, 1))
  list(cost = seconds, time = seconds)
}

# irace refuses a budget that is small for the space. It then gets the least that it accepts, counted as the budget.
by_runs <- list(targetRunner = run, minExperiments = numbers[2])
by_time <- list(targetRunner = run_capped, maxTime = numbers[2], capping = TRUE, boundMax = numbers[5], boundPar = 10L, boundDigits = 2L)
invisible(irace(c(if (numbers[5]) by_time else by_runs, list(
  parameters = parameters, instances = seq_len(numbers[1]) - 1L, seed = numbers[3], deterministic = numbers[4] == 1,
  configurationsFile = "default.txt", logFile = "log.Rdata"
))))
log <- read_logfile("log.Rdata")
for (i in seq_along(log$iterationElites)) {
  spent <- if (numbers[5]) 0 else floor(sum(log$state$experiment_log$iteration <= i) * numbers[2] / log$scenario$maxExperiments)
  say("@best", i, spent, log$allConfigurations[log$iterationElites[i], ])
}
