# What cluster.yaml and cluster-aws.yaml set on a node before they start Ray there.
export PATH="$HOME/moosweep-env/bin:$PATH"
export RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=disabled

# By default, Ray refuses a node with Python 3.11.2 if the head has 3.11.7.
export RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL=minor

# By default, the runs of a node that has fallen silent are repeated only after seven minutes.
export RAY_grpc_client_keepalive_time_ms=30000 RAY_grpc_client_keepalive_timeout_ms=30000

# The address at which the launcher has reached this node. The hook holds Ray to it.
OWN_ADDRESS=$(echo "$SSH_CONNECTION" | cut -d ' ' -f 3)
export RAY_START_HOOK=moo.jobs._support.offline.keep_to_given_address
