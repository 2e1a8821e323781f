"""The only place that knows what "better" is. Searches, validation, the verdict and the report all ask here."""
