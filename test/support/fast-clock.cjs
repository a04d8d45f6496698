// Loaded with --require. Each look at the clock that progress uses finds a second gone, so all work counts as long.
let seconds = 0;
process.uptime = () => seconds++;
