<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling|Fields|LayerConfiguration" labelsEnabled="{{ 1 if label else 0 }}">
{% if symbols %}
  <renderer-v2 type="{{ 'categorizedSymbol' if by else 'singleSymbol' }}" attr="{{ by }}" enableorderby="{{ 1 if largest_first is defined else 0 }}">
  {% if by %}
    <categories>
    {% for code in symbols %}
      <category value="{{ code }}" label="{{ legend(code) }}" symbol="{{ loop.index0 }}" render="true"/>
    {% endfor %}
    </categories>
  {% endif %}
    <symbols>
    {% for kind, options in symbols.values() %}
      <symbol name="{{ loop.index0 }}" type="{{ kind }}" alpha="1">
        <layer class="Simple{{ kind | capitalize }}" enabled="1">
          <Option type="Map">
          {% for name, value in options.items() %}
            <Option name="{{ name }}" type="QString" value="{{ value }}"/>
          {% endfor %}
          </Option>
        </layer>
      </symbol>
    {% endfor %}
    </symbols>
  {% if largest_first is defined %}
    <orderby><orderByClause asc="0" nullsFirst="0">{{ largest_first }}</orderByClause></orderby>
  {% endif %}
  </renderer-v2>
{% endif %}
{% if label %}
  <labeling type="simple">
    <settings>
      <text-style fieldName="{{ label[0] }}" isExpression="1" fontWeight="50" fontSize="8" fontSizeUnit="Point" textColor="{{ rgba(label[1]) }}" textOpacity="1" multilineHeight="1" allowHtml="0">
        <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
      </text-style>
      <text-format/>
      <placement placement="0" dist="2" distUnits="MM" priority="{{ label[2] }}"/>
      <rendering drawLabels="1" obstacle="{{ 1 if label[2] >= 5 else 0 }}" obstacleFactor="1"/>
    </settings>
  </labeling>
{% endif %}
  <aliases>
  {% for name, alias in aliases.items() %}
    <alias field="{{ name }}" name="{{ alias }}"/>
  {% endfor %}
  </aliases>
{% if title %}
  <previewExpression>"{{ title }}"</previewExpression>
{% endif %}
</qgis>
