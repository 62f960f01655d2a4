certificate job.yaml
