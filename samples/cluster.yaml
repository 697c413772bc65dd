kind: Service
metadata: {name: web}
---
kind: Deployment
metadata: {name: web}
spec:
  replicas: 2 # one in each zone
  image: shop:1.4
