"""Road travel times from openrouteservice or OSRM."""
