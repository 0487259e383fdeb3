# It needs the image, and the secrets quell-tls and quell-tokens; see docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: quell
spec:
  selector:
    matchLabels: {app: quell}
  template:
    metadata:
      labels: {app: quell}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      # A service called quell would otherwise set QUELL_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: quell
          image: quell:0.1.0
          env:
            - {name: QUELL_TLS_CERT, value: /etc/quell/tls/tls.crt}
            - {name: QUELL_TLS_KEY, value: /etc/quell/tls/tls.key}
            - {name: QUELL_TOKEN_FILE, value: /etc/quell/tokens/tokens}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # The kubelet's gRPC probe cannot speak TLS.
          readinessProbe:
            httpGet: {path: /ready, port: metrics}
            periodSeconds: 2
            # A pod whose cores are all searching may miss the default of one second.
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            initialDelaySeconds: 15
            timeoutSeconds: 10
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/quell/tls, readOnly: true}
            - {name: tokens, mountPath: /etc/quell/tokens, readOnly: true}
            # HiGHS and Netty unpack their native libraries here.
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: tls, secret: {secretName: quell-tls, defaultMode: 0440}}
        - {name: tokens, secret: {secretName: quell-tokens, defaultMode: 0440}}
        - {name: scratch, emptyDir: {}}
---
# Headless, so that a client sees every pod and balances calls itself.
apiVersion: v1
kind: Service
metadata:
  name: quell
spec:
  clusterIP: None
  selector: {app: quell}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: quell
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: quell}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
