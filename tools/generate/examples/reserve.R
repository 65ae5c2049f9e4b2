risk <- reserve(example("data-set-3"), levels = c(0.9, 0.995))
risk$total$levels[c("level", "var", "tvar")]
