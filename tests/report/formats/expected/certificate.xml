<?xml version="1.0" encoding="UTF-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>ucalc</dcc:content>
        </dcc:name>
        <dcc:release>vVERSION</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>C-2</dcc:uniqueIdentifier>
      <dcc:receiptDate>2026-04-09</dcc:receiptDate>
      <dcc:beginPerformanceDate>2026-04-10</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-04-12</dcc:endPerformanceDate>
      <dcc:performanceLocation>other</dcc:performanceLocation>
      <dcc:issueDate>2026-04-14</dcc:issueDate>
      <dcc:reportAmendedSubstituted>
        <dcc:typeOfChange>substituted</dcc:typeOfChange>
        <dcc:replacedUniqueIdentifier>C-1</dcc:replacedUniqueIdentifier>
      </dcc:reportAmendedSubstituted>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>Gauge</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content>Clean</dcc:content>
        </dcc:description>
        <dcc:manufacturer>
          <dcc:name>
            <dcc:content>Maker</dcc:content>
          </dcc:name>
        </dcc:manufacturer>
        <dcc:model>G1</dcc:model>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>007</dcc:value>
            <dcc:name>
              <dcc:content>Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
          <dcc:identification>
            <dcc:issuer>customer</dcc:issuer>
            <dcc:value>W-5</dcc:value>
            <dcc:name>
              <dcc:content>Identification</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content>Laboratory</dcc:content>
        </dcc:name>
        <dcc:eMail>lab@example.org</dcc:eMail>
        <dcc:location>
          <dcc:countryCode>DE</dcc:countryCode>
          <dcc:further>
            <dcc:content>Street 1</dcc:content>
            <dcc:content>Town</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>Head of laboratory</dcc:content>
          </dcc:name>
        </dcc:person>
      </dcc:respPerson>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>Technician</dcc:content>
          </dcc:name>
        </dcc:person>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>Works</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content>Road 2</dcc:content>
          <dcc:content>France</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Accreditation</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>As stated</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Place of calibration</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Hall 3</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Traceability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Through a standard</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>The results relate only to the item that was calibrated, at the time of its calibration.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Remarks</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>A remark.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>SHA-256 of the inputs</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>HASH</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>Length of a gauge, as found</dcc:content>
      </dcc:name>
      <dcc:description>
        <dcc:content>Before cleaning.</dcc:content>
      </dcc:description>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content>Procedure</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>Comparison</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:influenceConditions>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content>Temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content>20 °C ± 1 K</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content>Adjustment</dcc:content>
          </dcc:name>
          <dcc:status>beforeAdjustment</dcc:status>
          <dcc:data>
            <dcc:text>
              <dcc:content>as found</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>L</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>Length at 20 °C</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity>
              <dcc:name>
                <dcc:content>L</dcc:content>
              </dcc:name>
              <dcc:description>
                <dcc:content>L = (100.021 ± 0.014) mm</dcc:content>
                <dcc:content>The expanded uncertainty is the standard uncertainty times the coverage factor k = 2.00, which for a normal distribution gives a coverage probability of about 95 %.</dcc:content>
              </dcc:description>
              <si:real>
                <si:label>L</si:label>
                <si:value>100.021</si:value>
                <si:unit>\milli\metre</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.014</si:valueExpandedMU>
                    <si:coverageFactor>2</si:coverageFactor>
                    <si:coverageProbability>0.9545</si:coverageProbability>
                    <si:distribution>normal</si:distribution>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:name>
                    <dcc:content>Conformity</dcc:content>
                  </dcc:name>
                  <dcc:declaration>
                    <dcc:content>The decision rule is guarded acceptance, with a guard band of U.</dcc:content>
                    <dcc:content>A result passes where it lies at least U inside the limits, and else fails. Decisions are made before rounding.</dcc:content>
                  </dcc:declaration>
                  <dcc:conformity>pass</dcc:conformity>
                  <dcc:data>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content>Lower tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>99.965</si:value>
                        <si:unit>\milli\metre</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content>Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>100.035</si:value>
                        <si:unit>\milli\metre</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:text>
              <dcc:content>Uncertainty budget</dcc:content>
              <dcc:content>Quantity: L_S; Estimate: 100.002 mm; Stated amount: 4.00 µm; Distribution: B normal; Divisor: 2; Standard uncertainty: 2.00 µm; Sensitivity: 1; Contribution: 2.00 µm; Share: 8.2 %</dcc:content>
              <dcc:content>Quantity: d; Estimate: 0.0200 mm; Stated amount: 12.0 µm; Distribution: A normal; Divisor: √4; Standard uncertainty: 6.00 µm; Sensitivity: 1; Contribution: 6.00 µm; Share: 73.5 %</dcc:content>
              <dcc:content>Quantity: θ; Estimate: 1 K; Stated amount: 3.00 K; Distribution: B two-point; Divisor: 1; Standard uncertainty: 3.00 K; Sensitivity: -1 µm/K; Contribution: -3.00 µm; Share: 18.4 %</dcc:content>
              <dcc:content>Quantity: L; Estimate: 100.0210 mm; Contribution: 7.00 µm</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
