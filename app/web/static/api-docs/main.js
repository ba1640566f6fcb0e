// Without `validatorUrl: null`, Swagger UI sends the address of the spec to its makers' site.
window.SwaggerUIBundle({ url: "/openapi.json", dom_id: "#docs", validatorUrl: null });
