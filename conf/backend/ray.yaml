name: ray
address: null   # a running cluster, such as auto or HOST:6379. local starts Ray on this machine,
                # and so does null unless RAY_ADDRESS is set
workers: null   # for a local Ray; null is one for each core that the process may use
