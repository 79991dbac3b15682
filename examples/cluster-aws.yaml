# A Ray cluster on AWS that grows with the sweep. Needs `pip install boto3` and AWS credentials.
# Fill in the image, and run `ray up examples/cluster-aws.yaml` from the root of the checkout.
# It costs money until `ray down`, which also deletes the head's disk: fetch the results first.
cluster_name: moosweep
auth_mode: token
max_workers: 8
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false

# On AWS, Ray makes a key pair and fills in ssh_private_key.
auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    # The head runs the driver and keeps the results, so it takes no runs.
    resources: {CPU: 0}
    node_config:
      InstanceType: m7i.xlarge
      ImageId: UBUNTU_24_04_IMAGE_ID
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 200}
  worker:
    min_workers: 0
    max_workers: 8
    resources: {CPU: 32}
    node_config:
      InstanceType: c7i.8xlarge
      ImageId: UBUNTU_24_04_IMAGE_ID
      # The runs of a reclaimed spot machine are retried, from their checkpoints if they have any.
      InstanceMarketOptions: {MarketType: spot}

file_mounts:
  ~/moosweep: .
rsync_exclude: ["**/.git", "**/.venv", "**/results", "**/build", "**/__pycache__"]

setup_commands:
  - sudo apt-get update -qq && sudo apt-get install -y -qq python3-venv
  - python3 -m venv ~/moosweep-env
  - cd ~/moosweep && ~/moosweep-env/bin/pip install --quiet -c requirements-dev.lock ".[cluster]" boto3
  - grep -q moosweep-env ~/.bashrc || echo 'export PATH="$HOME/moosweep-env/bin:$PATH"' >> ~/.bashrc
head_setup_commands: []

head_start_ray_commands:
  - ~/moosweep-env/bin/ray stop
  - >-
    source ~/moosweep/examples/cluster-env.sh &&
    ray start --head --port=6379 --node-ip-address=$OWN_ADDRESS --dashboard-host=127.0.0.1
    --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ~/moosweep-env/bin/ray stop
  - >-
    source ~/moosweep/examples/cluster-env.sh &&
    ray start --address=$RAY_HEAD_IP:6379 --node-ip-address=$OWN_ADDRESS
