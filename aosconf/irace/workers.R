# Written by aosconf. It makes `targetRunner` a function that hands each run to Python workers,
# which stay alive until R ends. They are reached through FIFOs in R's temporary folder. Wherever
# they cannot be reached, as on another machine, the function starts ./target-runner instead.
targetRunner <- local({
  runner <- file.path(getwd(), "target-runner")
  # irace saves this function in its log, so whatever holds only for this session is in an option.
  option <- paste0("aosconf.workers:", runner)

  stop_server <- function(server) {
    if (!is.null(server$pipe)) {
      tools::pskill(server$pid, tools::SIGTERM)
      close(server$pipe)  # this waits for it
      server$pipe <- NULL
    }
  }

  start_server <- function() {
    server <- new.env()
    server$irace <- Sys.getpid()
    server$address <- tempfile("aosconf")
    command <- paste("exec", shQuote(runner), "--serve", shQuote(server$address))
    server$pipe <- pipe(paste(command, "</dev/null 2>/dev/null"), "r")
    server$pid <- suppressWarnings(as.integer(readLines(server$pipe, n = 1)))
    reg.finalizer(server, stop_server, onexit = TRUE)
    server
  }

  # The server's answer, or NULL if it does not listen.
  ask_server <- function(words) {
    address <- getOption(option)$address
    if (is.null(address) || !file.exists(file.path(address, "calls"))) return(NULL)
    own <- file.path(address, paste0(Sys.getpid(), c(".call", ".answer")))
    on.exit(unlink(own))
    writeLines(words, own[1])
    close(fifo(own[2], "w+"))  # this makes it
    calls <- tryCatch(suppressWarnings(fifo(file.path(address, "calls"), "w")),
                      error = function(e) NULL)
    if (is.null(calls)) return(NULL)
    writeLines(as.character(Sys.getpid()), calls)
    close(calls)
    answer <- fifo(own[2], "r", blocking = TRUE)
    on.exit(close(answer), add = TRUE)
    readLines(answer)
  }

  # With --parallel, irace forks for each run. If it is killed, a fork would wait for it for ever.
  end_if_orphaned <- function(output) {
    irace <- getOption(option)$irace
    if (!is.null(irace) && irace != Sys.getpid() && (!length(output) || !tools::pskill(irace, 0)))
      tools::pskill(Sys.getpid(), tools::SIGKILL)
  }

  arguments <- function(experiment) {
    either <- function(new, old) c(experiment[[new]], experiment[[old]])[[1]]
    text <- function(x) if (is.numeric(x)) sprintf("%.15g", as.numeric(x)) else as.character(x)
    values <- as.list(experiment[["configuration"]])
    values <- vapply(values[!is.na(values) & !startsWith(names(values), ".")], text, "")
    c(text(either("id_configuration", "id.configuration")),  # irace 4's name, and irace 3.5's
      text(either("id_instance", "id.instance")),
      text(experiment[["seed"]]),
      experiment[["instance"]],
      sprintf("--set=%s=%s", names(values), values))
  }

  stop_server(getOption(option))
  if (capabilities("fifo")) options(structure(list(start_server()), names = option))

  function(experiment, scenario) {
    words <- arguments(experiment)
    output <- ask_server(words)
    if (is.null(output))
      output <- suppressWarnings(system2(runner, shQuote(words), stdout = TRUE, stderr = TRUE))
    end_if_orphaned(output)
    cost <- if (length(output) == 1) suppressWarnings(as.numeric(output)) else NA
    result <- list(outputRaw = output, call = paste(c(runner, words), collapse = " "))
    if (is.na(cost)) c(result, error = "aosconf gave no cost.") else c(result, cost = cost)
  }
})
