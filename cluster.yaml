# A Ray cluster on a lab's own machines. Fill in the addresses, the user and the key, and run
# `ray up cluster.yaml` from the root of this checkout. See docs/clusters.md.
cluster_name: moosweep
auth_mode: token

provider:
  type: local
  head_ip: HEAD_ADDRESS
  worker_ips: [WORKER_ADDRESS_1, WORKER_ADDRESS_2]

auth:
  ssh_user: SSH_USER
  # The head gets a copy, with which it starts the workers. So make a key for this cluster alone,
  # with no passphrase, and let every node accept it.
  ssh_private_key: ~/.ssh/moosweep

file_mounts:
  ~/moosweep: .
rsync_exclude: ["**/.git", "**/.venv", "**/results", "**/build", "**/__pycache__"]

# Every node needs Python 3.11 or later, with venv. The minor version must be the same on all.
setup_commands:
  - python3 -m venv ~/moosweep-env
  - cd ~/moosweep && ~/moosweep-env/bin/pip install --quiet -c requirements-dev.lock ".[cluster]"
  - grep -q moosweep-env ~/.bashrc || echo 'export PATH="$HOME/moosweep-env/bin:$PATH"' >> ~/.bashrc

# The launcher restarts Ray by ending every Ray process of the SSH user, so use an account that
# runs no other. The dashboard stays on loopback: `ray dashboard cluster.yaml` tunnels to it.
# Ray's newer autoscaler never starts the workers of a list of addresses, so the older one is used.
head_start_ray_commands:
  - ~/moosweep-env/bin/ray stop
  - >-
    source ~/moosweep/examples/cluster-env.sh && RAY_enable_autoscaler_v2=0
    ray start --head --port=6379 --node-ip-address=$OWN_ADDRESS --dashboard-host=127.0.0.1
    --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ~/moosweep-env/bin/ray stop
  - >-
    source ~/moosweep/examples/cluster-env.sh &&
    ray start --address=$RAY_HEAD_IP:6379 --node-ip-address=$OWN_ADDRESS
