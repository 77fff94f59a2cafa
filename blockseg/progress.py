"""Progress messages. They go to the `blocknorm` logger, which the command line sends to standard error."""

import logging

log = logging.getLogger("blocknorm")
